/** Lets a function's groups take turns, each within its own limits. */
@NullMarked
package org.gearsloth.engine.group;

import org.jspecify.annotations.NullMarked;
