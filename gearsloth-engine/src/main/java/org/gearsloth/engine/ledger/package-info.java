/** All the operations on an installation's tasks, behind one interface. It puts the other packages together. */
@NullMarked
package org.gearsloth.engine.ledger;

import org.jspecify.annotations.NullMarked;
