package org.gearsloth.engine.daemon;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Holds this process's jars open, so that it can start another of the same version after an upgrade has removed or
 * replaced them. A package manager does that before it restarts a service.
 */
final class OpenJars {
    /** {@code content} is null for an entry of the class path that is no readable file. */
    private record Entry(
            Path path, @Nullable Object fileKey, @Nullable FileChannel content) {}

    private final List<Entry> entries = new ArrayList<>();

    /** The files stay open for as long as the process runs. */
    OpenJars(String classPath) {
        for (String name : classPath.split(File.pathSeparator, -1)) {
            Path path = Path.of(name);
            try {
                entries.add(new Entry(path, fileKey(path), Files.isRegularFile(path) ? FileChannel.open(path) : null));
            } catch (IOException e) {
                entries.add(new Entry(path, null, null));
            }
        }
    }

    /** Whether any jar is no longer the file that its name leads to. */
    boolean haveChanged() {
        return entries.stream().anyMatch(OpenJars::hasChanged);
    }

    /** Gives the class path as it was. The jars that have changed are copied into a folder for that. */
    String restore(Path folder) throws IOException {
        List<String> paths = new ArrayList<>();
        for (Entry entry : entries) {
            Path path = entry.path;
            if (hasChanged(entry)) {
                path = folder.resolve(paths.size() + "-" + path.getFileName());
                Files.copy(Channels.newInputStream(requireNonNull(entry.content).position(0)), path);
            }
            paths.add(path.toString());
        }
        return String.join(File.pathSeparator, paths);
    }

    private static boolean hasChanged(Entry entry) {
        try {
            return entry.content != null && !Objects.equals(entry.fileKey, fileKey(entry.path));
        } catch (IOException e) {
            return true;
        }
    }

    private static @Nullable Object fileKey(Path path) throws IOException {
        return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
    }
}
