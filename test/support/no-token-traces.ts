// cdktf records a whole stack trace for each token, and Jest maps every frame of it through its source maps.
jest.mock('cdktf/lib/tokens/private/stack-trace', () => ({ captureStackTrace: () => [] }));
