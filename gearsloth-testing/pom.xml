<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.gearsloth</groupId>
    <artifactId>gearsloth</artifactId>
    <version>1.2.0</version>
  </parent>

  <artifactId>gearsloth-testing</artifactId>
  <description>Gearsloth for tests: the real roles in memory, on a clock that the test moves.</description>

  <properties>
    <module.name>gearsloth.testing</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.gearsloth</groupId>
      <artifactId>gearsloth-embedded</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.xerial</groupId>
      <artifactId>sqlite-jdbc</artifactId>
    </dependency>
    <dependency>
      <groupId>org.tinylog</groupId>
      <artifactId>tinylog-impl</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.gearsloth</groupId>
      <artifactId>gearsloth-common</artifactId>
      <scope>test</scope>
      <type>test-jar</type>
    </dependency>
  </dependencies>
</project>
