package com.example.relay.providers;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.config.ConfigException;
import software.amazon.awssdk.services.secretsmanager.SecretsManagerClient;
import software.amazon.awssdk.services.secretsmanager.model.ResourceNotFoundException;

/** Resolves {@code ${secretsmanager:NAME:field}} to a field of a JSON secret. */
public final class SecretsManagerProvider extends AwsProvider {
  private static final ObjectMapper JSON = new ObjectMapper();

  @Override
  protected Map<String, String> fetch(String name, Set<String> fields) {
    Map<String, String> values = new HashMap<>();
    try (SecretsManagerClient client = configured(SecretsManagerClient.builder()).build()) {
      JsonNode secret = JSON.readTree(client.getSecretValue(request -> request.secretId(name)).secretString());
      for (String field : fields) {
        boolean exists = secret.hasNonNull(field);
        values.put(field, exists ? secret.get(field).asText() : missing("Field '" + field + "' of secret " + name));
      }
    } catch (ResourceNotFoundException error) {
      fields.forEach(field -> values.put(field, missing("Secret " + name)));
    } catch (JsonProcessingException error) {
      // Not passed on as the cause, since it quotes the secret.
      throw new ConfigException("Secret " + name + " is not JSON.");
    }
    return values;
  }
}
