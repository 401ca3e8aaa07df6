package com.example.relay.providers;

import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.config.ConfigData;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.provider.ConfigProvider;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.regions.Region;

/** A config provider that takes the parameters of AWS's msk-config-providers: region, endpoint, NotFoundStrategy. */
abstract class AwsProvider implements ConfigProvider {
  private Map<String, ?> parameters = Map.of();

  /** The values of the tokens {@code ${alias:path:key}} that share one path. */
  protected abstract Map<String, String> fetch(String path, Set<String> keys);

  @Override
  public void configure(Map<String, ?> parameters) {
    this.parameters = new HashMap<>(parameters);
  }

  @Override
  public ConfigData get(String path, Set<String> keys) {
    try {
      return new ConfigData(fetch(path, keys));
    } catch (SdkException error) {
      // The SDK's message does not always say what was asked for.
      throw new ConfigException("Could not fetch " + keys + " of '" + path + "': " + error.getMessage());
    }
  }

  @Override
  public ConfigData get(String path) {
    return get(path, Set.of());
  }

  @Override
  public void close() {}

  protected String parameter(String name, String fallback) {
    Object value = parameters.get(name);
    return value == null ? fallback : value.toString();
  }

  protected <B extends AwsClientBuilder<B, ?>> B configured(B client) {
    if (parameters.containsKey("region")) {
      client.region(Region.of(parameter("region", "")));
    }
    if (parameters.containsKey("endpoint")) {
      client.endpointOverride(URI.create(parameter("endpoint", "")));
    }
    return client;
  }

  /** What stands in for a value that does not exist. */
  protected String missing(String what) {
    if (parameter("NotFoundStrategy", "fail").equalsIgnoreCase("ignore")) {
      return "";
    }
    throw new ConfigException(what + " does not exist.");
  }
}
