/** The tasks, their queues, groups and policies as SQL. */
@NullMarked
package org.gearsloth.stores.sql.tasks;

import org.jspecify.annotations.NullMarked;
