/** Stores new tasks: from clients, from the inbox and from a deployment's file. */
@NullMarked
package org.gearsloth.engine.submit;

import org.jspecify.annotations.NullMarked;
