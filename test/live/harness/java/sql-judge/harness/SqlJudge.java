package harness;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.ObjectMapper;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.functions.ScalarFunction;

/**
 * Has Flink's planner compile each INSERT of some scripts where it stands, and runs none. Arguments: a JSON file with a list
 * of statements for each script, and the file for the plans.
 */
public final class SqlJudge {
  private static final Pattern SETTING = Pattern.compile("(SET|RESET)(?: '(\\S+)')?(?: = '(.*)')?");
  private static final Pattern STATEMENT_SET = Pattern.compile("(?s)EXECUTE STATEMENT SET BEGIN\n(.*);\nEND");

  public static final class One extends ScalarFunction {
    public String eval(String text) {
      return text + "-one";
    }
  }

  public static final class Two extends ScalarFunction {
    public String eval(String text) {
      return text + "-two";
    }
  }

  public static void main(String[] args) throws Exception {
    ObjectMapper json = new ObjectMapper();
    List<Object> results = new ArrayList<>();
    for (String[] script : json.readValue(new File(args[0]), String[][].class)) {
      try {
        results.add(Map.of("plans", plansOf(script)));
      } catch (Exception error) {
        results.add(Map.of("error", error.toString()));
      }
    }
    json.writeValue(new File(args[1]), results);
  }

  private static List<String> plansOf(String[] script) {
    TableEnvironment flink = TableEnvironment.create(EnvironmentSettings.inStreamingMode());
    var settings = flink.getConfig().getConfiguration();
    List<String> set = new ArrayList<>();
    List<String> plans = new ArrayList<>();
    for (String statement : script) {
      Matcher setting = SETTING.matcher(statement);
      Matcher inserts = STATEMENT_SET.matcher(statement);
      if (setting.matches() && setting.group(1).equals("SET")) {
        set.add(setting.group(2));
        settings.setString(setting.group(2), setting.group(3));
      } else if (setting.matches()) {
        (setting.group(2) == null ? set : List.of(setting.group(2))).forEach(settings::removeKey);
      } else if (inserts.matches() || statement.startsWith("INSERT")) {
        for (String insert : (inserts.matches() ? inserts.group(1) : statement).split(";\n")) {
          plans.add(flink.compilePlanSql(insert).asJsonString());
        }
      } else {
        flink.executeSql(statement);
      }
    }
    return plans;
  }
}
