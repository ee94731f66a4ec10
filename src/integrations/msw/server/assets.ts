export { isCommonAssetRequest } from 'msw'
