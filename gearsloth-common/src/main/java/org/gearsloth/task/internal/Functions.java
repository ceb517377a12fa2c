package org.gearsloth.task.internal;

/** The Gearman functions that Gearsloth serves. */
public final class Functions {
    public static final String SUBMIT = "submitJobDelayed";
    public static final String SUBMIT_MANY = "submitJobsDelayed";
    public static final String STATUS = "delayedJobStatus";
    public static final String CANCEL = "delayedJobCancel";
    public static final String RESCHEDULE = "delayedJobReschedule";
    public static final String DONE = "delayedJobDone";
    public static final String UPDATE = "delayedJobUpdate";

    private Functions() {}
}
