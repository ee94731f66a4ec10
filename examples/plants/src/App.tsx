import { useSyncExternalStore } from 'react'
import { Club } from './club/Club'
import { Plants } from './Plants'

function onNavigation(listener: () => void) {
  addEventListener('hashchange', listener)
  return () => removeEventListener('hashchange', listener)
}

export function App() {
  const page = useSyncExternalStore(onNavigation, () => location.hash)
  return (
    <>
      <nav className="plants">
        <a href="#">Windowsill</a> · <a href="#club">Garden club</a>
      </nav>
      {page === '#club' ? <Club /> : <Plants />}
    </>
  )
}
