/** Starting, running and stopping roles. Not a supported API. */
@NullMarked
package org.gearsloth.daemon.internal;

import org.jspecify.annotations.NullMarked;
