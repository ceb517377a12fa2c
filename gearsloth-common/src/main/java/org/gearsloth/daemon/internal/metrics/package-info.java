/** What {@code --metrics} serves. Without that flag, none of it is loaded. */
@NullMarked
package org.gearsloth.daemon.internal.metrics;

import org.jspecify.annotations.NullMarked;
