package harness;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.client.program.PackagedProgram;
import org.apache.flink.client.program.PackagedProgramUtils;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.executiongraph.AccessExecutionVertex;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;

/**
 * Runs a job on a Flink cluster inside this JVM. As on Managed Flink, the jar is not on the class path: Flink loads it
 * child-first. Arguments: the jar or nothing, a file of Flink's settings, and for a Python job its driver's arguments.
 *
 * <p>It prints {@code listening REST_URL}, {@code running REST_URL}, {@code checkpoint PATH} after {@code began MILLIS},
 * {@code restarting TRACE}, {@code finished}, and {@code failed TRACE} after {@code failedTask NAME}, each value
 * URL-encoded. It submits the job when its input has the line {@code go}. The lines {@code snapshot FOLDER} and
 * {@code stop FOLDER} are answered by {@code snapshot PATH} or {@code refused TRACE}, and the line {@code threads} by
 * {@code threads STACKS}.
 */
public final class FlinkHost {
  private static final PrintStream EVENTS = System.out;
  private static final BlockingQueue<String> REQUESTS = new LinkedBlockingQueue<>();
  private static final Thread MAIN = Thread.currentThread();
  private static volatile boolean stopping;
  static volatile Runnable beforeEnd = () -> {};

  public static void main(String[] args) {
    System.setOut(System.err);
    new Thread(FlinkHost::readRequests).start();
    try {
      Properties settings = new Properties();
      settings.load(new FileReader(args[1], StandardCharsets.UTF_8));
      PackagedProgram.Builder program = PackagedProgram.newBuilder();
      if (!args[0].isEmpty()) {
        program.setJarFile(new File(args[0]));
      }
      if (args.length > 2) {
        program.setEntryPointClassName("org.apache.flink.client.python.PythonDriver");
        program.setArguments(Arrays.copyOfRange(args, 2, args.length));
      }
      run(program, ConfigurationUtils.createConfiguration(settings));
    } catch (Throwable error) {
      end("failed", traceOf(error));
    }
  }

  private static void run(PackagedProgram.Builder builder, Configuration settings) throws Exception {
    int parallelism = settings.get(CoreOptions.DEFAULT_PARALLELISM);
    MiniCluster cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(settings)
                .setNumSlotsPerTaskManager(parallelism)
                .withRandomPorts()
                .build());
    cluster.start();
    print("listening", cluster.getRestAddress().get().toString());
    REQUESTS.take();

    PackagedProgram program = builder.setConfiguration(settings).build();
    JobGraph job = PackagedProgramUtils.createJobGraph(program, settings, parallelism, false);
    job.setSavepointRestoreSettings(SavepointRestoreSettings.fromConfiguration(settings));
    for (int slots = parallelism; slots < slotsOf(job); slots += parallelism) {
      cluster.startTaskManager();
    }
    cluster.submitJob(job).get();
    new Thread(() -> takeSnapshots(cluster, job.getJobID())).start();
    watch(cluster, job.getJobID());
  }

  /** A job's code can ask for more than the application's parallelism. */
  private static int slotsOf(JobGraph job) {
    Map<Object, Integer> byGroup = new HashMap<>();
    job.getVertices().forEach(vertex -> byGroup.merge(vertex.getSlotSharingGroup(), vertex.getParallelism(), Math::max));
    return byGroup.values().stream().mapToInt(Integer::intValue).sum();
  }

  private static void watch(MiniCluster cluster, JobID job) throws Exception {
    String reported = "";
    long restartedAt = 0;
    boolean hasRun = false;
    long longestPause = Long.getLong("harness.longest.pause", Long.MAX_VALUE);
    long checkpointedAt = System.currentTimeMillis();
    CompletableFuture<?> triggered = CompletableFuture.completedFuture(null);
    while (true) {
      AccessExecutionGraph graph = cluster.getExecutionGraph(job).get();
      if (graph.getState() == JobStatus.FAILED) {
        for (AccessExecutionVertex task : graph.getAllExecutionVertices()) {
          if (task.getExecutionState() == ExecutionState.FAILED) {
            print("failedTask", task.getTaskNameWithSubtaskIndex());
          }
        }
        end("failed", graph.getFailureInfo().getExceptionAsString());
      }
      if (graph.getState() == JobStatus.FINISHED && !stopping) {
        end("finished", "");
      }
      if (!hasRun && (allTasksRun(graph) || graph.getStatusTimestamp(JobStatus.RESTARTING) > 0)) {
        hasRun = true;
        checkpointedAt = System.currentTimeMillis();
        print("running", cluster.getRestAddress().get().toString());
      }
      var checkpoints = graph.getCheckpointStatsSnapshot();
      var latest = checkpoints == null ? null : checkpoints.getHistory().getLatestCompletedCheckpoint();
      if (latest != null && !reported.equals(latest.getExternalPath())) {
        reported = latest.getExternalPath();
        checkpointedAt = System.currentTimeMillis();
        print("began", String.valueOf(latest.getTriggerTimestamp()));
        print("checkpoint", reported);
      }
      // A job's own code can set a longer interval.
      if (hasRun && triggered.isDone() && System.currentTimeMillis() - checkpointedAt > longestPause) {
        checkpointedAt = System.currentTimeMillis();
        triggered = cluster.triggerCheckpoint(job);
      }
      if (graph.getStatusTimestamp(JobStatus.RESTARTING) > restartedAt) {
        restartedAt = graph.getStatusTimestamp(JobStatus.RESTARTING);
        print("restarting", graph.getFailureInfo() == null ? "" : graph.getFailureInfo().getExceptionAsString());
      }
      Thread.sleep(100);
    }
  }

  private static boolean allTasksRun(AccessExecutionGraph graph) {
    for (AccessExecutionVertex task : graph.getAllExecutionVertices()) {
      if (task.getExecutionState() != ExecutionState.RUNNING && task.getExecutionState() != ExecutionState.FINISHED) {
        return false;
      }
    }
    return graph.getState() == JobStatus.RUNNING;
  }

  private static void readRequests() {
    try (BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))) {
      for (String line; (line = input.readLine()) != null; ) {
        if (line.equals("threads")) {
          print("threads", stacks());
        } else {
          REQUESTS.add(line);
        }
      }
    } catch (IOException error) {
      error.printStackTrace();
    }
    halt();
  }

  /** Those of the threads that run the job's code: each has its name on a line, then its frames, then a blank line. */
  private static String stacks() {
    StringBuilder text = new StringBuilder();
    Thread.getAllStackTraces()
        .forEach(
            (thread, frames) -> {
              ThreadGroup group = thread.getThreadGroup();
              if (thread == MAIN || (group != null && group.getName().equals("Flink Task Threads"))) {
                text.append(thread.getName().replace('\n', ' ')).append('\n');
                Arrays.stream(frames).forEach(frame -> text.append("\tat ").append(frame).append('\n'));
                text.append('\n');
              }
            });
    return text.toString();
  }

  private static void takeSnapshots(MiniCluster cluster, JobID job) {
    while (true) {
      try {
        String[] request = REQUESTS.take().split(" ", 2);
        stopping = request[0].equals("stop");
        if (stopping) {
          end("snapshot", cluster.stopWithSavepoint(job, request[1], false, SavepointFormatType.CANONICAL).get());
        }
        print("snapshot", cluster.triggerSavepoint(job, request[1], false, SavepointFormatType.CANONICAL).get());
      } catch (Exception error) {
        stopping = false;
        print("refused", traceOf(error));
      }
    }
  }

  private static String traceOf(Throwable error) {
    StringWriter trace = new StringWriter();
    error.printStackTrace(new PrintWriter(trace));
    return trace.toString();
  }

  private static synchronized void end(String event, String value) {
    beforeEnd.run();
    print(event, value);
    // For the web UI, until the input ends.
    while (Boolean.getBoolean("harness.linger")) {
      LockSupport.park();
    }
    halt();
  }

  private static void halt() {
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
    Runtime.getRuntime().halt(0);
  }

  public static void print(String event, String value) {
    EVENTS.println(event + " " + URLEncoder.encode(value, StandardCharsets.UTF_8).replace("+", "%20"));
  }
}
