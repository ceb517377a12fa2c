/** What the command and the dashboard both see and do. */
@NullMarked
package org.gearsloth.admin.internal;

import org.jspecify.annotations.NullMarked;
