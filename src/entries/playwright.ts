export { expect, mockFixtures, routeMocks, test, type MockFixtures } from '../hosts/playwright/fixtures'
