package securekafka.providers;

import java.util.function.UnaryOperator;
import software.amazon.awssdk.services.ssm.SsmClient;
import software.amazon.awssdk.services.ssm.model.ParameterNotFoundException;

/** Resolves {@code ${ssm::NAME}} to the value of a parameter. */
public class SsmProvider extends AwsProvider {
  @Override
  UnaryOperator<String> open(String unusedPath) {
    return name -> {
      try (SsmClient client = configured(SsmClient.builder()).build()) {
        return client.getParameter(request -> request.name(name).withDecryption(true)).parameter().value();
      } catch (ParameterNotFoundException error) {
        return missing("Parameter " + name);
      }
    };
  }

  @Override
  String describe(String unusedPath, String name) {
    return "parameter " + name;
  }
}
