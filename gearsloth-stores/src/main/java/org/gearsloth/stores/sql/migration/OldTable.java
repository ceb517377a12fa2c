package org.gearsloth.stores.sql.migration;

/**
 * A table of Gearsloth 0.3, and the SQL expressions that read one of its rows, called {@code old}.
 *
 * @param name the quoted name that it is kept under
 * @param task the task as UTF-8 bytes
 * @param disabled whether the task is disabled
 * @param shadowed whether a row of an earlier table has the same id
 */
public record OldTable(String name, String task, String disabled, String shadowed) {
    /** What is added to the name of a table when it is set aside. */
    public static final String SUFFIX = "_0_3";
}
