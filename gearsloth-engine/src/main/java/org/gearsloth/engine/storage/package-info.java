/** Reads and writes the model through a store's adapter, whichever capabilities that has. */
@NullMarked
package org.gearsloth.engine.storage;

import org.jspecify.annotations.NullMarked;
