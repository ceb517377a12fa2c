/** The plug-in point for controllers. */
@NullMarked
package org.gearsloth.daemon;

import org.jspecify.annotations.NullMarked;
