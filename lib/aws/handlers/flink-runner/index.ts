import { provide } from '../shared/provider';
import { run } from './run';

export const handler = provide({ 'Custom::FlinkRun': run });
