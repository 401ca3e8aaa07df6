import { TerraformResource } from 'cdktf';
import { PodSecurity, StateStorage } from 'secure-kafka-constructs/kubernetes';
import { newJarJob, podOf, strimzi, warningsOf } from '../../support/kubernetes';

const stateStorage = StateStorage.fromVolumeClaim('state');

function podWith(props: object) {
  const { stack } = strimzi();
  newJarJob(stack, { stateStorage, ...props });
  return podOf(stack);
}

test('on OpenShift, no user or group is fixed', () => {
  expect(podWith({}).securityContext).toEqual({ fsGroup: 9999 });
  expect(podWith({ podSecurity: PodSecurity.OPENSHIFT }).securityContext).toEqual({
    runAsNonRoot: true,
    seccompProfile: { type: 'RuntimeDefault' },
  });
});

test("podTemplate is merged into the library's own, by names", () => {
  const placement = {
    tolerations: [{ key: 'spot' }],
    nodeSelector: { disk: 'ssd' },
    imagePullSecrets: [{ name: 'pull' }],
  };
  const main = { name: 'flink-main-container', env: [{ name: 'MORE', value: '${a}' }] };
  const spec = {
    ...placement,
    securityContext: { fsGroup: null },
    containers: [{ name: 'side', image: 'side:1' }, main],
  };
  const pod = podWith({ podTemplate: { spec } });
  expect(pod).toMatchObject({ ...placement, env: { MORE: '$${a}', PROPERTY_GROUPS: '/mnt/property-groups' } });
  expect([pod.securityContext, pod.containers.map(({ name }: any) => name)]).toEqual([undefined, [main.name, 'side']]);
});

test.each([
  [{ tolerations: [] }, "Put it in 'spec'"],
  [{ spec: { containers: [{ env: [] }] } }, 'has no name'],
  [{ spec: { containers: [{ name: 'a', env: [{ name: 'DB_PASSWORD', value: 'Xy7-hunter2' }] }] } }, 'literal password'],
])('the podTemplate %j is refused', (podTemplate, message) => {
  expect(() => podWith({ podTemplate })).toThrow(message);
});

test('an override with an index in its path is told of', () => {
  const resource = newJarJob(strimzi().stack).node.defaultChild as TerraformResource;
  resource.addOverride('manifest.spec.podTemplate.spec.containers[0].tty', true);
  expect(warningsOf(resource)).toEqual([expect.stringContaining('use podTemplate')]);
});
