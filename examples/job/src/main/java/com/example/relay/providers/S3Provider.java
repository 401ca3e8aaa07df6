package com.example.relay.providers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigException;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;

/** Resolves {@code ${s3import:REGION:bucket/key}} to the path of a local copy, in the folder {@code local_dir}. */
public final class S3Provider extends AwsProvider {
  @Override
  protected Map<String, String> fetch(String region, Set<String> objects) {
    return objects.stream().collect(Collectors.toMap(object -> object, object -> localCopy(region, object)));
  }

  private String localCopy(String region, String object) {
    Path folder = Path.of(parameter("local_dir", System.getProperty("java.io.tmpdir")));
    Path copy = folder.resolve(object.substring(object.lastIndexOf('/') + 1));
    try {
      if (Files.notExists(copy)) {
        // Written aside and moved, since other clients of this process may want the same file at the same moment.
        Path partial = Files.createTempFile(Files.createDirectories(folder), "s3import", ".part");
        Files.write(partial, download(region, object));
        Files.move(partial, copy, StandardCopyOption.ATOMIC_MOVE);
      }
      return copy.toString();
    } catch (IOException error) {
      throw new ConfigException("Could not copy " + object + " to " + copy + ": " + error);
    }
  }

  private byte[] download(String region, String object) {
    S3ClientBuilder builder = configured(S3Client.builder());
    if (!region.isEmpty()) {
      builder.region(Region.of(region));
    }
    String[] bucketAndKey = object.split("/", 2);
    try (S3Client client = builder.build()) {
      return client.getObjectAsBytes(request -> request.bucket(bucketAndKey[0]).key(bucketAndKey[1])).asByteArray();
    }
  }
}
