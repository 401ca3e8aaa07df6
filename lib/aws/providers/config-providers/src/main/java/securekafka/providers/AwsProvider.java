package securekafka.providers;

import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigData;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.provider.ConfigProvider;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.awscore.client.builder.AwsSyncClientBuilder;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;

/** A config provider that takes the parameters of AWS's msk-config-providers: region, endpoint, NotFoundStrategy. */
public abstract class AwsProvider implements ConfigProvider {
  // As in key?ttl=60000,other=x. An option that is not understood is skipped, as AWS's providers skip it.
  private static final Pattern OPTIONS = Pattern.compile("\\?\\w+=[^?]*$");
  private static final Pattern TTL = Pattern.compile("[?,]ttl=(\\d{1,18})(,|$)");

  private Map<String, ?> parameters = Map.of();

  /** What gives the value of the token {@code ${alias:path:key}} for each key. */
  abstract UnaryOperator<String> open(String path);

  /** What a token asks for, as an error names it. */
  abstract String describe(String path, String key);

  @Override
  public void configure(Map<String, ?> parameters) {
    this.parameters = new HashMap<>(parameters);
  }

  @Override
  public ConfigData get(String path, Set<String> keys) {
    Map<String, String> values = new HashMap<>();
    UnaryOperator<String> valueOf = null;
    Long ttl = null;
    for (String written : keys) {
      String key = OPTIONS.matcher(written).replaceFirst("");
      Matcher option = TTL.matcher(written.substring(key.length()));
      if (option.find()) {
        ttl = Math.min(Long.parseLong(option.group(1)), ttl == null ? Long.MAX_VALUE : ttl);
      }
      try {
        if (valueOf == null) {
          valueOf = open(path);
        }
        values.put(written, valueOf.apply(key));
      } catch (SdkException error) {
        // The SDK's message does not always say what was asked for.
        throw new ConfigException("Could not read " + describe(path, key) + ": " + error.getMessage());
      }
    }
    return new ConfigData(values, ttl);
  }

  @Override
  public ConfigData get(String path) {
    return get(path, Set.of());
  }

  @Override
  public void close() {}

  String parameter(String name, String fallback) {
    Object value = parameters.get(name);
    return value == null || value.toString().isBlank() ? fallback : value.toString().trim();
  }

  <B extends AwsClientBuilder<B, ?> & AwsSyncClientBuilder<B, ?>> B configured(B client) {
    String region = parameter("region", null);
    String endpoint = parameter("endpoint", null);
    client.httpClientBuilder(UrlConnectionHttpClient.builder());
    client.region(region == null ? null : Region.of(region));
    client.endpointOverride(endpoint == null ? null : URI.create(endpoint));
    return client;
  }

  /** What stands in for a value that does not exist. */
  String missing(String what) {
    if (parameter("NotFoundStrategy", "fail").equalsIgnoreCase("ignore")) {
      return "";
    }
    throw new ConfigException(what + " does not exist.");
  }
}
