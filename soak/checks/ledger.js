// Exactly one exchange line for each request that reached an app, and none for any other.

/** Eleven bytes for each request. Lines, arrivals and replies may come in any order. */
export function createLedger(count) {
  const bytes = () => new Uint8Array(count);
  const tallies = {
    'gateway arrival': bytes(),
    'gateway line': bytes(),
    'inventory arrival': bytes(),
    'inventory line': bytes(),
    asking: bytes(),
    'outbound line': bytes(),
    'proxy line': bytes(),
  };
  const statuses = { reply: new Uint16Array(count), line: new Uint16Array(count) };

  function faultsOf(n, kind) {
    const of = (name) => tallies[name][n];
    const [replied, logged] = [statuses.reply[n], statuses.line[n]];
    const faults = [];
    const expect = (name, due) => {
      if (of(name) !== due) faults.push(`${of(name)} of "${name}", not ${due}`);
    };
    // Only a client that left before any reply may have gone unseen. Node says if it has.
    const mustArrive = replied > 0 || !kind.leaves;
    expect('gateway arrival', mustArrive ? 1 : Math.min(of('gateway arrival'), 1));
    expect('gateway line', kind.logged ? of('gateway arrival') : 0);
    expect('inventory line', of('inventory arrival'));
    expect('outbound line', of('asking'));
    expect('proxy line', kind.path.startsWith('/proxy') ? of('gateway arrival') : 0);
    expect('inventory arrival', of('asking'));
    if (replied > 0 && of('gateway line') > 0 && logged !== replied) {
      faults.push(`the reply had status ${replied}, and the line ${logged || 'none'}`);
    }
    return faults;
  }

  return {
    add: (name, n) => void (tallies[name][n] = Math.min(tallies[name][n] + 1, 255)),
    setStatus: (where, n, status = 0) => void (statuses[where][n] = status),
    total: (name) => tallies[name].reduce((sum, each) => sum + each, 0),
    faultsOf,
  };
}
