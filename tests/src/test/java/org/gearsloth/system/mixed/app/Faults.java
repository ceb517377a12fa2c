package org.gearsloth.system.mixed.app;

/** What the faults of a run excuse. */
public interface Faults {
    Faults NONE = (call, until) -> false;

    /** Whether a fault before {@code until} may have made Gearsloth give the call up as lost, or lose its outcome. */
    boolean mayHaveLost(Call call, long until);
}
