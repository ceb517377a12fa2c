<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.gearsloth</groupId>
    <artifactId>gearsloth</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>gearsloth-packaging</artifactId>
  <description>Gathers the jars that the launchers run, and tests the whole system.</description>

  <dependencies>
    <dependency>
      <groupId>org.gearsloth</groupId>
      <artifactId>gearsloth-injector</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.gearsloth</groupId>
      <artifactId>gearsloth-runner</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.gearsloth</groupId>
      <artifactId>gearsloth-controller-retry</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.gearsloth</groupId>
      <artifactId>gearsloth-passthrough-controller</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.gearsloth</groupId>
      <artifactId>gearsloth-ejector</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.jcommander</groupId>
      <artifactId>jcommander</artifactId>
    </dependency>
    <dependency>
      <groupId>org.tinylog</groupId>
      <artifactId>tinylog-impl</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
    </dependency>
    <dependency>
      <groupId>org.xerial</groupId>
      <artifactId>sqlite-jdbc</artifactId>
    </dependency>
    <dependency>
      <groupId>com.mysql</groupId>
      <artifactId>mysql-connector-j</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-dbcp2</artifactId>
    </dependency>
    <dependency>
      <groupId>org.gearsloth</groupId>
      <artifactId>gearsloth-common</artifactId>
      <scope>test</scope>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <!-- Before the tests, which start the launchers. -->
            <id>gather-jars</id>
            <phase>process-classes</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${project.build.directory}/lib</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
