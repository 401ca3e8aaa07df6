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
  static Map<String, Properties> load(String[] args) throws IOException {
    if (args.length > 1 && args[0].equals("--properties.file")) {
      return fromFile(Path.of(args[1]));
    }
    String folder = System.getenv("PROPERTY_GROUPS");
    return folder == null ? KinesisAnalyticsRuntime.getApplicationProperties() : fromFolder(Path.of(folder));
  }

  /** On Kubernetes, each group is a file. */
  private static Map<String, Properties> fromFolder(Path folder) throws IOException {
    Map<String, Properties> groups = new HashMap<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.properties")) {
      for (Path file : files) {
        groups.put(file.getFileName().toString().replaceFirst("\\.properties$", ""), read(file));
      }
    }
    return groups;
  }

  /** On YARN, one file has keys such as {@code Input0.topic} and {@code Input0.kafka.group.id}. */
  private static Map<String, Properties> fromFile(Path file) throws IOException {
    Map<String, Properties> groups = new HashMap<>();
    Properties all = read(file);
    for (String name : all.stringPropertyNames()) {
      String[] parts = name.split("\\.(kafka\\.)?", 2);
      groups.computeIfAbsent(parts[0], id -> new Properties()).put(parts[parts.length - 1], all.get(name));
    }
    return groups;
  }

  private static Properties read(Path file) throws IOException {
    Properties properties = new Properties();
    try (Reader reader = Files.newBufferedReader(file)) {
      properties.load(reader);
    }
    return properties;
  }
}
