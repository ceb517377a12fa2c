package org.gearsloth.engine.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenJarsTest {
    @TempDir
    Path dir;

    @Test
    void removedAndReplacedJarsAreRestoredAndTheRestStayWhereTheyAre() throws IOException {
        Path kept = Files.writeString(dir.resolve("kept.jar"), "kept");
        Path removed = Files.writeString(dir.resolve("removed.jar"), "removed");
        Path replaced = Files.writeString(dir.resolve("replaced.jar"), "old");
        Path absent = dir.resolve("plugins/*");
        OpenJars jars = new OpenJars(Stream.of(kept, removed, replaced, absent)
                .map(Path::toString)
                .collect(Collectors.joining(File.pathSeparator)));
        assertThat(jars.haveChanged()).isFalse();

        Files.delete(removed);
        Files.move(Files.writeString(dir.resolve("new"), "new"), replaced, StandardCopyOption.REPLACE_EXISTING);

        assertThat(jars.haveChanged()).isTrue();
        assertThat(jars.restore(Files.createDirectory(dir.resolve("copies"))).split(File.pathSeparator))
                .extracting(Path::of)
                .satisfiesExactly(
                        path -> assertThat(path).isEqualTo(kept),
                        path -> assertThat(path).hasContent("removed"),
                        path -> assertThat(path).hasContent("old"),
                        path -> assertThat(path).isEqualTo(absent));
    }
}
