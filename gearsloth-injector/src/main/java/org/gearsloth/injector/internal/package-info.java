/** The injector. Not a supported API. */
@NullMarked
package org.gearsloth.injector.internal;

import org.jspecify.annotations.NullMarked;
