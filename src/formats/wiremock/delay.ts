import type { Random } from '../../engine/random'
import type { Field } from '../../load/field'

type Delay = (random: Random) => number

const DISTRIBUTIONS: Record<string, (field: Field) => Delay> = {
  fixed: (field) => {
    const milliseconds = field.require('milliseconds').integer()
    return () => milliseconds
  },
  uniform: (field) => {
    const [lower, upper] = [field.require('lower').integer(), field.require('upper').integer()]
    return (random) => random.int(lower, upper)
  },
  lognormal: (field) => {
    const [median, sigma] = [Number(field.require('median').text()), Number(field.require('sigma').text())]
    const most = Number(field.get('maxValue')?.text() ?? Infinity)
    // The Box-Muller transform.
    const gaussian = (random: Random): number =>
      Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next())
    return (random) => Math.min(most, Math.round(median * Math.exp(gaussian(random) * sigma)))
  },
}

/** The fixed delay of a response, plus its random one. */
export function compileDelay(response: Field): (random: Random) => number | undefined {
  const fixed = response.get('fixedDelayMilliseconds')?.integer() ?? 0
  const field = response.get('delayDistribution')
  const drawn = field && DISTRIBUTIONS[field.require('type').choice(Object.keys(DISTRIBUTIONS))]!(field)
  return (random) => fixed + (drawn?.(random) ?? 0) || undefined
}
