declare module 'handlebars/dist/handlebars.min.js' {
  const library: unknown
  export default library
}
