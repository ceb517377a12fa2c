/** Reads tasks, counts and daemons for the command and the dashboard. It may use the engine and the library. */
@NullMarked
package org.gearsloth.admin.internal.query;

import org.jspecify.annotations.NullMarked;
