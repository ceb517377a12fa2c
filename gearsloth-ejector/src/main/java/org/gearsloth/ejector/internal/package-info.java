/** The ejector. Not a supported API. */
@NullMarked
package org.gearsloth.ejector.internal;

import org.jspecify.annotations.NullMarked;
