export const DEFAULT_SETTINGS = {
  locale: 'en_US',
  number_format: 'number',
  boolean_format: 'true,false',
  date_format: '',
  time_format: '',
  datetime_format: '',
  time_zone: 'UTC',
  sql_date_and_time_time_zone: '',
  url_escaping_charset: '',
  output_encoding: '',
}

export type Settings = typeof DEFAULT_SETTINGS

export function isSettingName(name: string): name is keyof Settings {
  return Object.hasOwn(DEFAULT_SETTINGS, name)
}

export function languageTag({ locale }: Settings): string {
  return locale.replaceAll('_', '-')
}
