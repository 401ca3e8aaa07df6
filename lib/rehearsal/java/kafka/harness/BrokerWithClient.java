package harness;

/** A broker with a {@link Client} in its JVM, which saves starting a second and lets that ask the authorizer. */
public final class BrokerWithClient {
  public static void main(String[] args) throws Exception {
    new Thread(() -> Broker.run(args)).start();
    Client.serve(Client::perform);
  }
}
