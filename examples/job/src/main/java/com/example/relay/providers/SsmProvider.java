package com.example.relay.providers;

import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import software.amazon.awssdk.services.ssm.SsmClient;
import software.amazon.awssdk.services.ssm.model.ParameterNotFoundException;

/** Resolves {@code ${ssm::NAME}} to the value of a parameter. */
public final class SsmProvider extends AwsProvider {
  @Override
  protected Map<String, String> fetch(String unusedPath, Set<String> names) {
    try (SsmClient client = configured(SsmClient.builder()).build()) {
      return names.stream().collect(Collectors.toMap(name -> name, name -> valueOf(client, name)));
    }
  }

  private String valueOf(SsmClient client, String name) {
    try {
      return client.getParameter(request -> request.name(name).withDecryption(true)).parameter().value();
    } catch (ParameterNotFoundException error) {
      return missing("Parameter " + name);
    }
  }
}
