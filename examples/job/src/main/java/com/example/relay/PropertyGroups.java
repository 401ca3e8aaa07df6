package com.example.relay;

import com.amazonaws.services.kinesisanalytics.runtime.KinesisAnalyticsRuntime;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;

/** Finds a job's property groups, wherever it runs. */
final class PropertyGroups {
  static Map<String, Properties> load() throws IOException {
    String folder = System.getenv("PROPERTY_GROUPS");
    return folder == null ? KinesisAnalyticsRuntime.getApplicationProperties() : fromFolder(Path.of(folder));
  }

  /** On Kubernetes, each group is a file. */
  private static Map<String, Properties> fromFolder(Path folder) throws IOException {
    Map<String, Properties> groups = new HashMap<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.properties")) {
      for (Path file : files) {
        Properties group = new Properties();
        try (Reader reader = Files.newBufferedReader(file)) {
          group.load(reader);
        }
        groups.put(file.getFileName().toString().replaceFirst("\\.properties$", ""), group);
      }
    }
    return groups;
  }
}
