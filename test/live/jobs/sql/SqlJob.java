package sql;

import com.amazonaws.services.kinesisanalytics.runtime.KinesisAnalyticsRuntime;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.TableDescriptor;
import org.apache.flink.table.api.TableEnvironment;

/** Copies records in upper case, with Flink SQL. */
public final class SqlJob {
  public static void main(String[] args) throws Exception {
    Map<String, Properties> groups = KinesisAnalyticsRuntime.getApplicationProperties();
    TableEnvironment tables = TableEnvironment.create(EnvironmentSettings.inStreamingMode());
    tables.createTable("source", table(groups.get("Input0")).option("scan.startup.mode", "earliest-offset").build());
    tables.createTable("sink", table(groups.get("Output0")).build());
    tables.executeSql("INSERT INTO sink SELECT UPPER(line) FROM source");
  }

  private static TableDescriptor.Builder table(Properties group) {
    Schema schema = Schema.newBuilder().column("line", DataTypes.STRING()).build();
    TableDescriptor.Builder table = TableDescriptor.forConnector("kafka").schema(schema).format("raw");
    for (String key : group.stringPropertyNames()) {
      table.option(key.equals("topic") || key.startsWith("sink.") ? key : "properties." + key, group.getProperty(key));
    }
    return table;
  }
}
