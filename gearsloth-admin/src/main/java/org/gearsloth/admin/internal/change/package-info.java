/** Changes tasks and policies for the command and the dashboard. It may use the query package. */
@NullMarked
package org.gearsloth.admin.internal.change;

import org.jspecify.annotations.NullMarked;
