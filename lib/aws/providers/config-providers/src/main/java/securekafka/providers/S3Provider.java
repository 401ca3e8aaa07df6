package securekafka.providers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.config.ConfigException;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.NoSuchBucketException;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;

/** Resolves {@code ${s3import:REGION:bucket/key}} to the path of a local copy, under the folder {@code local_dir}. */
public class S3Provider extends AwsProvider {
  // An exactly-once sink makes a new client at each checkpoint, so the copies outlast the provider.
  private static final Map<List<String>, Path> COPIES = new ConcurrentHashMap<>();

  @Override
  UnaryOperator<String> open(String region) {
    String folder = parameter("local_dir", System.getProperty("java.io.tmpdir"));
    return object ->
        COPIES
            .compute(
                List.of(folder, object),
                (id, copy) -> copy != null && Files.exists(copy) ? copy : copy(region, object, Path.of(folder)))
            .toString();
  }

  @Override
  String describe(String region, String object) {
    return "object s3://" + object;
  }

  private Path copy(String region, String object, Path folder) {
    byte[] content = download(region, object);
    try {
      // A folder for each object, since two can have one base name. Only its owner can open it.
      Path own = Files.createTempDirectory(Files.createDirectories(folder), "s3import");
      String name = object.substring(object.lastIndexOf('/') + 1).replaceAll("[^\\w.-]", "_");
      return Files.write(own.resolve(name), content);
    } catch (IOException error) {
      throw new ConfigException("Could not copy s3://" + object + " into " + folder + ": " + error);
    }
  }

  private byte[] download(String region, String object) {
    String[] bucketAndKey = object.split("/", 2);
    if (bucketAndKey.length < 2) {
      throw new ConfigException("'" + object + "' does not name an object as bucket/key.");
    }
    S3ClientBuilder builder = configured(S3Client.builder());
    if (!region.isEmpty()) {
      builder.region(Region.of(region));
    }
    try (S3Client client = builder.build()) {
      return client.getObjectAsBytes(request -> request.bucket(bucketAndKey[0]).key(bucketAndKey[1])).asByteArray();
    } catch (NoSuchKeyException | NoSuchBucketException error) {
      throw new ConfigException("Object s3://" + object + " does not exist.");
    }
  }
}
