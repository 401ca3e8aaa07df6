package harness;

import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.nodemanager.NodeManager;
import org.apache.hadoop.yarn.server.resourcemanager.ResourceManager;

/** A ResourceManager and a NodeManager in one JVM. When its input ends, it ends its containers and then itself. */
public final class Yarn {
  public static void main(String[] args) throws Exception {
    try {
      DefaultMetricsSystem.setMiniClusterMode(true);
      for (var service : java.util.List.of(new ResourceManager(), new NodeManager())) {
        service.init(new YarnConfiguration());
        service.start();
      }
      System.out.println("ready");
      System.in.readAllBytes();
    } catch (Throwable error) {
      error.printStackTrace();
    } finally {
      ProcessHandle.current().descendants().toList().forEach(ProcessHandle::destroyForcibly);
      Runtime.getRuntime().halt(0);
    }
  }
}
