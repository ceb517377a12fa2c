/** The retry controller. Not a supported API. */
@NullMarked
package org.gearsloth.retry.internal;

import org.jspecify.annotations.NullMarked;
