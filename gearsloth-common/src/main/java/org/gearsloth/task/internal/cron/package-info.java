/** The schedules of series: cron expressions and fixed intervals. Not a supported API. */
@NullMarked
package org.gearsloth.task.internal.cron;

import org.jspecify.annotations.NullMarked;
