// Exports serve(request: string): string, which is Serve of go-analyzers/gosource.

#include <napi.h>

#include <cstdlib>
#include <memory>
#include <string>

#ifndef _WIN32
#include <signal.h>
#endif

#include "gosource.h"

namespace {

// A handler without SA_ONSTACK would run on a goroutine's small stack and overrun it. Go adds the flag to the
// handlers that it finds when it loads, but libuv installs its own later, for one whenever a child process starts.
void MoveSignalHandlersOffGoStacks() {
#ifndef _WIN32
  for (int number = 1; number < NSIG; number++) {
    struct sigaction action;
    if (sigaction(number, nullptr, &action) != 0 || (action.sa_flags & SA_ONSTACK) != 0) continue;
    if (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN) continue;
    action.sa_flags |= SA_ONSTACK;
    sigaction(number, &action, nullptr);
  }
#endif
}

Napi::Value Serve(const Napi::CallbackInfo& info) {
  if (!info[0].IsString()) {
    Napi::TypeError::New(info.Env(), "serve takes a request as a string").ThrowAsJavaScriptException();
    return info.Env().Undefined();
  }
  std::string request = info[0].As<Napi::String>().Utf8Value();
  MoveSignalHandlersOffGoStacks();
  std::unique_ptr<char, decltype(&std::free)> reply(GosourceServe(request.data(), request.size()), &std::free);
  return Napi::String::New(info.Env(), reply.get());
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports.Set("serve", Napi::Function::New(env, Serve, "serve"));
  return exports;
}

}  // namespace

NODE_API_MODULE(gosource, Init)
