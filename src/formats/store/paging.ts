// The names by which APIs commonly page a list. A resource and a live OpenAPI document both go by them.

export const PAGE_SIZE = /^(_?limit|_?per_?page|page_?size|size|max_?results|count|\$top|page\[size\])$/i
export const PAGE_NUMBER = /^(_?page|page_?number|page\[number\])$/i
export const OFFSET = /^(offset|skip|_?start|\$skip)$/i
/** Its value is the key of the item before the page. */
export const AFTER = /^(starting_after|after)$/
