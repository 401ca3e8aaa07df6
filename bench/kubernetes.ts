import { App } from 'cdktf';
import { MODES } from '../examples/kubernetes/modes';
import { SalesStack } from '../examples/kubernetes/sales-stack';

const app = new App({ outdir: process.argv[2] });
new SalesStack(app, 'Sales-Scram', MODES.Scram);
app.synth();
