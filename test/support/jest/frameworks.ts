// What the frameworks need, since they are shared by all the test files of a worker.
import { AssetStaging } from 'aws-cdk-lib';
import { CloudAssembly } from 'aws-cdk-lib/cx-api';

// cdktf records a whole stack trace for each token, and Jest maps every frame of it through its source maps.
jest.requireActual('cdktf/lib/tokens/private/stack-trace').captureStackTrace = () => [];

afterAll(() => {
  CloudAssembly.cleanupTemporaryDirectories();
  AssetStaging.clearAssetHashCache();
});
