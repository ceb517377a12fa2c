/** Decides which due tasks to send, within their functions' limits. */
@NullMarked
package org.gearsloth.engine.claim;

import org.jspecify.annotations.NullMarked;
