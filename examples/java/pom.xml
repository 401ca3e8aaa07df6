<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>streams-app</artifactId>
  <version>1.0</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.source>8</maven.compiler.source>
    <maven.compiler.target>8</maven.compiler.target>
    <exec.mainClass>example.StreamsApp</exec.mainClass>
    <!-- What `npm run package` built. Outside the checkout, change this or pass -Dsecure-kafka.packages=FOLDER. -->
    <secure-kafka.packages>${project.basedir}/../../packages/java</secure-kafka.packages>
  </properties>

  <repositories>
    <repository>
      <id>secure-kafka-constructs</id>
      <url>file:///${secure-kafka.packages}</url>
    </repository>
  </repositories>

  <dependencies>
    <!-- It brings aws-cdk-lib and constructs, at the lowest versions that it supports. -->
    <dependency>
      <groupId>securekafka</groupId>
      <artifactId>secure-kafka-constructs</artifactId>
      <version>0.3.0</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
    </plugins>
  </build>
</project>
