<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.gearsloth</groupId>
    <artifactId>gearsloth</artifactId>
    <version>1.2.0</version>
  </parent>

  <artifactId>gearsloth-injector</artifactId>
  <description>Checks tasks and commits them to the store.</description>

  <properties>
    <module.name>gearsloth.injector</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.gearsloth</groupId>
      <artifactId>gearsloth-engine</artifactId>
    </dependency>
    <dependency>
      <groupId>org.gearsloth</groupId>
      <artifactId>gearsloth-stores</artifactId>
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
    <dependency>
      <groupId>com.networknt</groupId>
      <artifactId>json-schema-validator</artifactId>
      <version>1.5.9</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
