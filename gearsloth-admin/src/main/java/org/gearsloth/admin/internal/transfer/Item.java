package org.gearsloth.admin.internal.transfer;

import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.internal.GroupState;

/** One line of an export. They come in the order of this file, so that limits hold before the first task arrives. */
public sealed interface Item {
    record Start() implements Item {}

    record Policy(String function, String text, long pace) implements Item {}

    record Pause(String function) implements Item {}

    /** A group's pause, the pace of its rate, and the task that holds its first place. */
    record Group(GroupState state) implements Item {}

    /** The entry has its task. */
    record Task(Entry entry) implements Item {}

    record Past(Ended ended) implements Item {}

    /** Without it, an export was cut short. */
    record End() implements Item {}
}
