/** Judges what is wrong, for the command and the dashboard alike. It may use the query package. */
@NullMarked
package org.gearsloth.admin.internal.check;

import org.jspecify.annotations.NullMarked;
