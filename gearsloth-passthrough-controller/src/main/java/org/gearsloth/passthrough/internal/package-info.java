/** The passthrough controller. Not a supported API. */
@NullMarked
package org.gearsloth.passthrough.internal;

import org.jspecify.annotations.NullMarked;
