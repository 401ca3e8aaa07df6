package harness;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.UnsupportedCallbackException;
import javax.security.auth.login.AppConfigurationEntry;
import org.apache.kafka.common.security.auth.AuthenticateCallbackHandler;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerToken;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerValidatorCallback;

/** Stands in for MSK's IAM authentication over OAUTHBEARER. It trusts the token's access key, and checks no signature. */
public final class IamTokenValidator implements AuthenticateCallbackHandler {
  private static final Pattern ACCESS_KEY = Pattern.compile("X-Amz-Credential=(\\w+)%2F\\d+%2F[\\w-]+%2Fkafka-cluster");

  private record Token(String value, Set<String> scope, long lifetimeMs, String principalName, Long startTimeMs)
      implements OAuthBearerToken {}

  @Override
  public void handle(Callback[] callbacks) throws UnsupportedCallbackException {
    for (Callback callback : callbacks) {
      if (!(callback instanceof OAuthBearerValidatorCallback validation)) {
        throw new UnsupportedCallbackException(callback);
      }
      String token = validation.tokenValue();
      Matcher key = ACCESS_KEY.matcher(new String(Base64.getUrlDecoder().decode(token), StandardCharsets.UTF_8));
      if (key.find() && IamGate.allows(key.group(1), "Connect", "", "")) {
        long now = System.currentTimeMillis();
        validation.token(new Token(token, Set.of(), now + 900_000, IamGate.PRINCIPAL_PREFIX + key.group(1), now));
      } else {
        validation.error("access_denied", null, null);
      }
    }
  }

  @Override
  public void configure(Map<String, ?> settings, String mechanism, List<AppConfigurationEntry> entries) {}

  @Override
  public void close() {}
}
