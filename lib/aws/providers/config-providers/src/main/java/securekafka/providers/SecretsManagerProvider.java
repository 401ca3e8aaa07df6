package securekafka.providers;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.config.ConfigException;
import software.amazon.awssdk.protocols.jsoncore.JsonNode;
import software.amazon.awssdk.services.secretsmanager.SecretsManagerClient;
import software.amazon.awssdk.services.secretsmanager.model.ResourceNotFoundException;

/**
 * Resolves {@code ${secretsmanager:NAME:field}} to a field of a JSON secret, or for the field {@code *} to the whole
 * secret, which may be any text. An ARN is URL-encoded there.
 */
public class SecretsManagerProvider extends AwsProvider {
  @Override
  UnaryOperator<String> open(String path) {
    String name = decoded(path);
    String secret;
    try (SecretsManagerClient client = configured(SecretsManagerClient.builder()).build()) {
      secret = client.getSecretValue(request -> request.secretId(name)).secretString();
    } catch (ResourceNotFoundException error) {
      return field -> missing("Secret " + name);
    }
    if (secret == null) {
      throw new ConfigException("Secret " + name + " is binary, and not text.");
    }
    return field -> {
      if (field.equals("*")) {
        return secret;
      }
      JsonNode value = parse(name, secret).get(field);
      String what = "Field '" + field + "' of secret " + name;
      if (value == null || value.isNull()) {
        return missing(what);
      }
      if (value.isObject() || value.isArray()) {
        throw new ConfigException(what + " is not text.");
      }
      return value.text();
    };
  }

  @Override
  String describe(String path, String field) {
    return "secret " + decoded(path);
  }

  private static String decoded(String path) {
    // A name may hold '+', which is no space here.
    return URLDecoder.decode(path.replace("+", "%2B"), StandardCharsets.UTF_8);
  }

  private static Map<String, JsonNode> parse(String name, String secret) {
    try {
      // A secret that was made from a file can start with that file's byte-order mark.
      return JsonNode.parser().parse(secret.replaceFirst("^\uFEFF", "")).asObject();
    } catch (RuntimeException error) {
      // Not passed on as the cause, since it quotes the secret.
      throw new ConfigException("Secret " + name + " is not a JSON object.");
    }
  }
}
