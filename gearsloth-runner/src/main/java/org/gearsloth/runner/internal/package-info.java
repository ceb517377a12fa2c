/** The runner. Not a supported API. */
@NullMarked
package org.gearsloth.runner.internal;

import org.jspecify.annotations.NullMarked;
