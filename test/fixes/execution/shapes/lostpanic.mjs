// Its fixes are suggestions. These shapes hold that --fix leaves it at that, whatever else it does in the function.
const logged = () => ({ start: "defer func() {\nif p := recover(); p != nil {\nw.Debug(p)\n}\n}()" });

const committed = ({ id }) => ({
  result: "named",
  start: `tx${id} := w.Batch()
defer func() {\nif err != nil {\ntx${id}.Rollback()\nreturn\n}\ntx${id}.Commit()\n}()`,
});

export default [logged, committed];
