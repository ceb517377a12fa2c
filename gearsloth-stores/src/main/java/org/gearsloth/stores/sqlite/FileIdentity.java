package org.gearsloth.stores.sqlite;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * Which file a name led to at one moment. SQLite goes on writing to an open file that has been deleted or replaced, and
 * all that it commits there is lost.
 *
 * @param key the file system's identity of the file, or null if there was no file or the system has no such thing
 */
record FileIdentity(Path path, @Nullable Object key) {
    static FileIdentity of(Path path) {
        try {
            return new FileIdentity(
                    path, Files.readAttributes(path, BasicFileAttributes.class).fileKey());
        } catch (IOException missing) {
            return new FileIdentity(path, null);
        }
    }

    /** The store does not open the new file by itself, since the old write-ahead log beside it would corrupt it. */
    void requireUnchanged() {
        if (key != null && !equals(of(path))) {
            throw new StoreException(
                    StoreException.Kind.BROKEN,
                    "SQLite file " + path + " was deleted, moved or replaced while in use. Put it back, or stop every"
                            + " process that uses it and start them again.",
                    null);
        }
    }
}
