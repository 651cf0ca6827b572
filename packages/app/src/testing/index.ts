export {
  createTestClient,
  type ITestClient,
  type TestClientOptionsType,
  type TestRequestType,
} from "./test-client.js";
