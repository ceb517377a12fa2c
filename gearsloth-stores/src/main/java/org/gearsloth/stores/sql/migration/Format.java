package org.gearsloth.stores.sql.migration;

import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Meta;
import org.gearsloth.stores.sql.Sql;

/** Which stored format a database has, by its meta table. The version is written last, so whoever finds it finds it all. */
public enum Format {
    /** Not set up, or in the middle of the upgrade from 0.3. */
    NONE,
    /** As release 1.0 made it. */
    FIRST,
    /** Format 2, which release 1.1 made from format 1 in a way that left daemons of 1.0 working. */
    SECOND_FROM_FIRST,
    /** As release 1.1 made it. */
    SECOND,
    /** Format 3. */
    CURRENT;

    private static final String FORMAT = "format";
    private static final String MIGRATED_TO = "migrated_to";
    private static final String VERSION = "3";

    /** The meta table must exist. Refuses a format that a later release has written. */
    public static Format of(Sql sql, Dialect dialect, String database) {
        Meta meta = new Meta(sql, dialect);
        String version = meta.get(FORMAT).orElse("");
        return switch (version) {
            case "" -> NONE;
            case "1" -> meta.get(MIGRATED_TO).isPresent() ? SECOND_FROM_FIRST : FIRST;
            case "2" -> SECOND;
            case VERSION -> CURRENT;
            default ->
                throw new StoreException(
                        StoreException.Kind.BROKEN,
                        database + " has format " + version + ", and this Gearsloth knows no newer one than " + VERSION
                                + ": upgrade Gearsloth",
                        null);
        };
    }

    /** Records that all of the current format is there. From then on, no earlier release starts on the database. */
    public static Format record(Sql sql, Dialect dialect) {
        Meta meta = new Meta(sql, dialect);
        meta.addIfAbsent(FORMAT, VERSION);
        meta.set(FORMAT, VERSION);
        meta.remove(MIGRATED_TO);
        return CURRENT;
    }

    public boolean isReady() {
        return this == CURRENT;
    }

    /** Whether it is that of an earlier release, and so needs a {@link Migration}. */
    public boolean isEarlier() {
        return this != NONE && this != CURRENT;
    }

    /** The failure of a program that may not make a database ready. */
    public StoreException notReady(String database, Dialect dialect) {
        String release = this == FIRST ? "1.0" : "1.1";
        return new StoreException(
                StoreException.Kind.BROKEN,
                isEarlier()
                        ? database + " has format " + (this == FIRST ? 1 : 2) + ", of Gearsloth " + release
                                + ". Start a daemon of this version on it, which"
                                + " migrates it in a moment, or use the command of " + release + " until then"
                        : database + " has no Gearsloth table " + dialect.tasks()
                                + " that is ready; a daemon sets it up, or upgrades it, when it starts",
                null);
    }
}
