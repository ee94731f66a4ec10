// Add `mockweave/client` to the `types` of your tsconfig.json to import mock files under mockweave/vite.
declare module '*.yml' {
  const source: { readonly mockweaveBundle: { readonly entry: string } }
  export default source
}
declare module '*.yaml' {
  export { default } from '*.yml'
}
declare module '*.xml' {
  export { default } from '*.yml'
}
declare module '*.har' {
  export { default } from '*.yml'
}
declare module '*?mocks' {
  export { default } from '*.yml'
}
