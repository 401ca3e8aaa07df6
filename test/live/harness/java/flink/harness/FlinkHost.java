package harness;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileReader;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Properties;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.client.program.PackagedProgram;
import org.apache.flink.client.program.PackagedProgramUtils;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;

/**
 * Runs a job's jar on a Flink cluster inside this JVM. Arguments: the jar and a file of Flink's settings.
 *
 * <p>It prints {@code checkpoint PATH}, {@code snapshot PATH}, {@code finished} and {@code failed TRACE}, each value
 * URL-encoded. A line on its input is a folder for a snapshot, with which the job then stops.
 */
public final class FlinkHost {
  private static volatile boolean stopping;

  public static void main(String[] args) {
    try {
      Properties settings = new Properties();
      settings.load(new FileReader(args[1]));
      run(new File(args[0]), ConfigurationUtils.createConfiguration(settings));
    } catch (Throwable error) {
      fail(error);
    }
  }

  private static void run(File jar, Configuration settings) throws Exception {
    int parallelism = settings.get(CoreOptions.DEFAULT_PARALLELISM);
    PackagedProgram program = PackagedProgram.newBuilder().setJarFile(jar).setConfiguration(settings).build();
    JobGraph job = PackagedProgramUtils.createJobGraph(program, settings, parallelism, true);
    job.setSavepointRestoreSettings(SavepointRestoreSettings.fromConfiguration(settings));

    MiniCluster cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(settings)
                .setNumSlotsPerTaskManager(parallelism)
                .withRandomPorts()
                .build());
    cluster.start();
    cluster.submitJob(job).get();
    new Thread(() -> stopOnRequest(cluster, job.getJobID())).start();
    watch(cluster, job.getJobID());
  }

  private static void watch(MiniCluster cluster, JobID job) throws Exception {
    String reported = "";
    while (true) {
      AccessExecutionGraph graph = cluster.getExecutionGraph(job).get();
      if (graph.getFailureInfo() != null) {
        end("failed", graph.getFailureInfo().getExceptionAsString());
      }
      if (graph.getState() == JobStatus.FINISHED && !stopping) {
        end("finished", "");
      }
      var checkpoints = graph.getCheckpointStatsSnapshot();
      var latest = checkpoints == null ? null : checkpoints.getHistory().getLatestCompletedCheckpoint();
      if (latest != null && !reported.equals(latest.getExternalPath())) {
        reported = latest.getExternalPath();
        print("checkpoint", reported);
      }
      Thread.sleep(250);
    }
  }

  private static void stopOnRequest(MiniCluster cluster, JobID job) {
    try {
      String folder = new BufferedReader(new InputStreamReader(System.in)).readLine();
      if (folder == null) {
        Runtime.getRuntime().halt(1);
      }
      stopping = true;
      end("snapshot", cluster.stopWithSavepoint(job, folder, false, SavepointFormatType.CANONICAL).get());
    } catch (Throwable error) {
      fail(error);
    }
  }

  private static void fail(Throwable error) {
    StringWriter trace = new StringWriter();
    error.printStackTrace(new PrintWriter(trace));
    end("failed", trace.toString());
  }

  private static synchronized void end(String event, String value) {
    print(event, value);
    Runtime.getRuntime().halt(0);
  }

  private static void print(String event, String value) {
    System.out.println(event + " " + URLEncoder.encode(value, StandardCharsets.UTF_8).replace("+", "%20"));
  }
}
