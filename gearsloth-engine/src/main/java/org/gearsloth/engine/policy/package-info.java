/** The settings that apply to a task beside its own fields: its function's policy, and the store's options. */
@NullMarked
package org.gearsloth.engine.policy;

import org.jspecify.annotations.NullMarked;
