<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>securekafka</groupId>
    <artifactId>libraries</artifactId>
    <version>1</version>
  </parent>
  <artifactId>msk-iam-auth</artifactId>

  <properties>
    <private.package>securekafka.iam.shaded</private.package>
  </properties>

  <dependencies>
    <!-- Newer releases, such as 2.3.5, need Java 17, and Managed Flink 1.x runs Java 11. -->
    <dependency>
      <groupId>software.amazon.msk</groupId>
      <artifactId>aws-msk-iam-auth</artifactId>
      <version>2.3.2</version>
    </dependency>
  </dependencies>
</project>
