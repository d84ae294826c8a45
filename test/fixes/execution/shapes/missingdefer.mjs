const wrapping = ({ pick }) => ({
  wraps: true,
  start: `err = nil\n${pick(["wrap(&err)", "defer track(&err)", "defer tracker()"])}\nw.Expect("wrapped")`,
});

const stopping = () => ({ start: 'defer halt(w)\nw.Log("in use")' });

export default [wrapping, wrapping, stopping];
